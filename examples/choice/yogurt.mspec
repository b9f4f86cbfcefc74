# Simulated data: a household panel in which TV grows the category, while price cuts steal share.
model choice "Yogurt: what grows the category? (simulated)"

data "trips.csv" {
  unpivot     = ["price_*", "feature_*"] # the file has one line for each trip
  namesTo     = "brand"
  household   = household
  period      = date
  alternative = brand
  chosen      = bought
}

exposures "tv.csv" {
  period      = date
  household   = household
  alternative = brand
}

stock "tv" {
  exposure  = spots
  carryover = 0.97 # a day; leave it out to search for it
}

utility {
  terms     = [price, feature, tv]
  spillover = [price, tv] # these may also lift or lower the whole category
  common    = [feature, tv] # all households respond to these alike
  outside   = "none"
}

nest "yogurt" { alternatives = ["Alpine", "Brook", "Clover", "Store"] }

scenario "Alpine cuts its price by 10%" {
  alternatives = ["Alpine"]
  priceChange  = -0.1
}

estimate { focus = "Alpine" }
