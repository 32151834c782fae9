# Michel's spherical accretion onto a black hole. The flow is stationary, and balance.csv has its rate, 4π.
#
# Run time: seconds.
#   lobatto run accretion
system: { kind: fluid, adiabaticIndex: 4/3 }
initialData: { kind: michel, sonicRadius: 8, accretionRate: 4*pi }
domain: { kind: shells, radii: [1.8, 6, 20], radialPoints: 15, lmax: 7 }
time: { end: 100 }
output:
  probes: [[2, 0, 0], [0, 0, 12]]
