# Simulated data. Step 1 of 2: run this first, and then market-launch.mspec.
model demand "Cereal demand (simulated)"

data "market.csv" {
  market      = region
  period      = quarter
  product     = product
  firm        = firm
  sales       = units
  marketSize  = potential
  price       = price
  instruments = [grain_cost]
  advertising = advertising
}

utility { absorb = [product, region] }
