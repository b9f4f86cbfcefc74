# An invented product. Goodwill, noise and the fixed cost are those that Hitsch (2006, Table 5) estimated for cereals.
# Sales and money are in millions.
model launch "Launch a new cereal? (invented)"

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

costs { fixed = 1.393; entry = 2; discount = 0.975 }

research { cost = 2 }

outlook { unit = "quarter" }

scenario "Thinner margin" { marginChange = -0.15 }
