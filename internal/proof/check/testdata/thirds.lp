Maximize
 x + y + z
Subject To
 0.3333333333333333 x + 0.3333333333333333 y + 0.3333333333333333 z = 1
Binaries
 x y z
End
