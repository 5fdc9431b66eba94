"""The hourly gas market."""
