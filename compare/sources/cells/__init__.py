"""What every layout is made of: numbers and labels as people write them."""
