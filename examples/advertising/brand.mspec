# Simulated data: 156 weeks of a brand's revenue and its spend in four channels. Print has no effect at all.
model advertising "What does each channel bring? (simulated)"

data "brand.csv" {
  period   = week
  sales    = revenue
  channels = [tv, search, social, print]
  controls = [price, holiday]
}

# The next quarter, on the budget of the same weeks last year.
plan {
  periods = 13
  margin  = 0.4
}

scenario "No print" {
  channels    = "print"
  spendChange = -1
}
