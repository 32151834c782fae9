# A kink of the sine-Gordon equation, as a system of your own that is of second order in space.
#
# The equations are in sine-gordon.mjs; see docs/guides/finite-differences.md.
#
# Run time: seconds.
#   lobatto run sine-gordon
system: { kind: module, path: sine-gordon.mjs, options: { speed: 0.5 } }
initialData: module
domain:
  kind: box
  lower: [-20, -1, -1]
  upper: [20, 1, 1]
  points: [400, 1, 1]
  basis: { kind: finite-difference, order: 6 }
boundary: { outer: analytic }
time: { end: 10, step: 0.025 }
