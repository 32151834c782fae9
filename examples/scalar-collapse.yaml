# A scalar field collapses. When a horizon forms the run cuts the hole out, and the grid follows it as it grows.
#
# The system and its data are in scalar-collapse.mjs, beside this file in the package's examples folder.
#
# Run time: under a minute.
#   lobatto run scalar-collapse
system: { kind: module, path: scalar-collapse.mjs, options: { mass: 1, width: 0.6 } }
initialData: module
domain:
  kind: shells
  radii: [0, 1, 2.5, 6, 14, 30, 60]
  radialMap: linear
  radialPoints: 21
  symmetry: spherical
  tolerance: 1e-6
motion: follow-horizons
time: { end: 60 }
output: { every: 1, horizons: true }
