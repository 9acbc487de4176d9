\ "parts"
\ x0 is "pump, large"
\ x1 is "=valve"
Maximize
 objective:
  + 1200.5 x0
  + 8.25 x1
Subject To
 knapsack:
  + 30 x0
  + 60 x1
  <= 75
Binaries
 x0
 x1
End
