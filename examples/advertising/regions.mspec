# Simulated data: 104 weeks in 8 regions. Spend on search and social rises with national demand, which no column shows.
# TV is national, so its cost is on every region's row.
# For eight weeks in 2022, search was switched off in three regions, as a test.
model advertising "What does each channel bring in each region? (simulated)"

data "regions.csv" {
  period     = week
  region     = region
  population = population
  sales      = revenue
  channels   = [search, social, tv]
}

channel "tv" { national = true }

# The next quarter, by channel and region.
plan { periods = 13 }

region "Capital" { pinned = true }

scenario "More social in the West" {
  channels    = "social"
  regions     = "West"
  spendChange = 0.5
}
