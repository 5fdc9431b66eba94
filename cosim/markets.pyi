from markets import *
