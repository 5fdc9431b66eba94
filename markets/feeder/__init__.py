"""A radial distribution feeder, and its owner's bidding problem."""
