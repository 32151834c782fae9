# Burgers' equation, from a module of your own: a sine wave steepens into a shock.
#
# The equation is in burgers.mjs, beside this file in the package's examples folder.
#
# Run time: seconds.
#   lobatto run burgers
system: { kind: module, path: burgers.mjs }
initialData: module
domain: { kind: box, points: [5, 1, 1], elements: [40, 1, 1], periodic: true }
time: { end: 0.4, stepper: ssp-rk3 }
output:
  probes: [[0.2, 0, 0], [-0.35, 0, 0], [-0.25, 0, 0]]
