# Simulated data: 24 towns by day. Four got more advertising for four weeks, and each 1 of it returned about 2.5.
model experiment "Did the extra advertising pay? (simulated)"

data "towns.csv" {
  period = date
  region = town
  sales  = revenue
  spend  = spend
}

test {
  regions  = ["Calder", "Harwick", "Marlow", "Thornby"]
  periods  = "2025-04-28".."2025-05-25"
  cooldown = 7
  margin   = 0.6
}
