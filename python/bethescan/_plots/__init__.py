"""The functions of `bethescan.plots`. None imports matplotlib before it is called."""
