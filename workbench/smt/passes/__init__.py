"""What is done to the terms between translating and printing them."""
