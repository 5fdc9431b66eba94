"""cosim beside Egret and PyPSA. They need the `peers` dependencies: pip install -e '.[peers]'"""
