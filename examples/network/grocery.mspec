# Simulated data: 8 categories in 5 stores over 130 weeks, with 8 links planted among them.
model network "Which grocery categories move which? (simulated)"

data "grocery.csv" {
  period    = week
  store     = store
  category  = category
  sales     = units
  price     = price
  promotion = promoted # the share of the category's items on promotion
}
