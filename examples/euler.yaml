# Euler's equations, from a module of your own: Sod's shock tube.
#
# The equations are in euler.mjs, beside this file. On either side of the contact the exact density is 0.42632 and
# 0.26557, and the pressure is 0.30313.
#
# Run time: seconds.
#   lobatto run euler
system: { kind: module, path: euler.mjs }
initialData: module
domain: { kind: box, points: [4, 1, 1], elements: [100, 1, 1] }
boundary: { outer: outflow }
time: { end: 0.2, stepper: ssp-rk3 }
output:
  probes: [[0.09, 0, 0], [0.27, 0, 0]]
