# A relativistic shock tube with a magnetic field: Balsara's first problem, ApJS 132, 83.
#
# Run time: seconds.
#   lobatto run shock-tube
system: { kind: mhd, adiabaticIndex: 2 }
initialData:
  kind: riemann
  left: { rho: 1, pressure: 1, B: [0.5, 1, 0] }
  right: { rho: 0.125, pressure: 0.1, B: [0.5, -1, 0] }
domain: { kind: box, points: [5, 1, 1], elements: [100, 1, 1] }
time: { end: 0.4 }
output:
  probes: [[-0.12, 0, 0], [0.128, 0, 0], [0.26, 0, 0]]
