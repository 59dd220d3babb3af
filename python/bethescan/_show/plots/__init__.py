"""What `bethescan.plots` draws. None of it imports matplotlib before it is called."""
