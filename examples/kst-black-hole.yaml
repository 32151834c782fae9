# A Schwarzschild black hole in the KST system, which does not last.
#
# The system has no constraint damping, and the constraints grow exponentially from round-off; see docs/guides/kst.md.
#
# Run time: seconds.
#   lobatto run kst-black-hole
system: kst
initialData: { kind: kerr-schild, mass: 1 }
domain: { kind: shells, radii: [1.8, 11.8], radialPoints: 17, lmax: 8 }
time: { end: 100 }
