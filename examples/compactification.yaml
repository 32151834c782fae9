# A scalar pulse scatters off a black hole, on a grid that the map r = R tan(πx/4R) stretches to spatial infinity.
#
# Outgoing waves grow ever shorter on that grid, and the filter removes them before they can turn back.
# It is number 3 in table 1 of arXiv:0704.0782. The shell that reaches infinity cannot resolve them, and is not meant to.
#
# Run time: seconds.
#   lobatto run compactification
system: { kind: scalar-wave, gamma2: 1, background: kerr-schild }
initialData: { kind: scalar-pulse, l: 1, center: 6, width: 2 }
domain: { kind: shells, radii: [1.9, 10, 21.9, .inf], radialPoints: [33, 33, 65], lmax: 5, radialMap: { tan: 21.9 } }
filter:
  exponential: { strength: 35.4, order: 13 }
  rates: true
time: { end: 100 }
output:
  modes: { quantities: [psi], radii: [20], lmax: 1 }
