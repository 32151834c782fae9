# A black hole with a tilted spin on the cubed sphere, with constraint damping that fades with distance.
#
# Each layer is six wedges, joined by penalty terms. The damping rates are Gaussians that fall to 0.001 far away.
#
# Run time: seconds.
#   lobatto run cubed-sphere-black-hole
system:
  kind: generalized-harmonic
  gamma0: { kind: gaussian, amplitude: 3, width: 11.3, constant: 0.001 }
  gamma2: 0.001 + exp(-(r / 11.3)^2)
initialData: { kind: kerr-schild, mass: 1, spin: [0.1, 0.15, 0.25] }
domain: { kind: cubed-sphere, radii: [1.8, 4.8, 11.8], points: 12, radialPoints: 10 }
time: { end: 20 }
