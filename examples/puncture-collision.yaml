# Two black holes fall together from rest as moving punctures, merge and ring, in the BSSN system.
#
# These are the data of Fiske et al., gr-qc/0503100. The grid is a half plane of finite differences; see
# docs/guides/punctures.md.
#
# Run time: a few minutes.
#   lobatto run puncture-collision
#   lobatto run puncture-collision --out runs/puncture-collision-z4c --set system=z4c
system: bssn
initialData:
  kind: punctures
  holes:
    - { bareMass: 0.5, position: [0, 0, 1.1515] }
    - { bareMass: 0.5, position: [0, 0, -1.1515] }
domain: { kind: auto, symmetry: axial }
time: { end: 110 }
output:
  every: 1
  horizons: true
  modes: { quantities: [psi4], radii: [30], lmax: 2 }
