class Repair:
    def __init__(self, *a):
        pass

    def run(self, *a):
        pass
