"""Whether two methods do the same: `lowering` turns each into steps, and `equivalence` compares them."""
