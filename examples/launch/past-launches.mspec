# Simulated data: 16 launches and 8 established cereals. Sales and money are in millions.
# Goodwill, noise and novelty are left out, so they are estimated from the data.
model launch "Launch a new cereal, given past launches? (simulated)"

data "past-launches.csv" {
  product     = product
  period      = quarter
  market      = region
  shock       = shock
  advertising = advertising
}

belief { sales = 2..15 }

market { size = 3250; margin = 1; life = 40 }

costs { fixed = 1.393; discount = 0.975 }
