# A single puncture settles to the stationary trumpet slice of 1+log slicing, in the Z4c system.
#
# The grid is a line of finite differences. At the end the horizon's areal radius is still 2, and its lapse is 0.376.
#
# Run time: seconds.
#   lobatto run trumpet
system: z4c
initialData: { kind: punctures, holes: [{ bareMass: 1 }] }
domain: { kind: auto, symmetry: spherical, outerRadius: 200 }
time: { end: 100 }
output:
  horizons: true
  probes: [[0.5, 0, 0], [1, 0, 0], [2, 0, 0]]
  probeQuantities: [lapse]
