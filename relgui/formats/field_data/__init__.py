"""Lives, repair times and logs of outages, from tables as people save them."""
