# A black hole that flies at half the speed of light, for ten times its own radius.
#
# The grid follows its horizon. In horizons.csv the centre should be at z = t/2, and the mass should stay 1.
#
# Run time: seconds.
#   lobatto run moving-black-hole
initialData: { kind: kerr-schild, velocity: [0, 0, 0.5] }
domain: { symmetry: axial, outerRadius: 20 }
time: { end: 40 }
output: { horizons: true }
