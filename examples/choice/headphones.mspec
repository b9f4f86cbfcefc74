# A simulated conjoint survey. In truth there are three segments: savers (45%), travellers (35%) and fans of
# Aria (20%). Nobody minds the colour, and the first 20 of the 400 respondents answered at random.
model choice "Headphones: what should Boreal launch next? (simulated)"

data "answers.csv" {
  unpivot      = ["Q*"] # a column for each task
  namesTo      = "task"
  household    = id
  occasion     = task
  alternative  = concept
  chosen       = Q
  demographics = [age, commutes]
  currency     = "$"
}

join "design.csv" { on = [version, task] }

levels "levels.csv" { attribute = attribute; code = code; name = name; cost = cost }

labels { "cancelling" = "noise cancelling" }

utility {
  terms      = [brand, fit, battery, cancelling, colour, price]
  intercepts = false
  outside    = "4" # the fourth answer is "none of these"
}

estimate { classes = 1..5; randomResponders = "drop" }

products "market.csv" { product = name; ours = brand == "Boreal" }

optimise {
  goal    = "profit"
  require = [brand == "Boreal"]
  forbid  = [fit == "In-ear" and battery == "40 hours"]
}
