# The product of cereal.mspec, six quarters after its launch. Its sales are invented.
model launch "Keep the new cereal? (invented)"

history "on-market.csv" {
  period      = quarter
  sales       = units
  advertising = advertising
}

belief {
  sales       = 1..6 # the 90% range of sales in a quarter, once it is established
  advertising = 3 # the steady spend that this range assumes
}

market {
  size       = 3250 # what could be sold in a quarter if everyone bought
  margin     = 1
  life       = 40 # quarters on sale at most, from the launch
  count      = 47
  noise      = 0.588
  localNoise = 0.891
  novelty    = [0.42, 0.463]
}

goodwill {
  effectiveness = 0.795
  saturation    = 4.608
  elasticity    = 2.818
  carryover     = 0.567
  noise         = 0.889
}

costs { fixed = 1.393; discount = 0.975 }
