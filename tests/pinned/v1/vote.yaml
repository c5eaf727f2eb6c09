schema: 1
protocol: vote
topology: grid:3x2
radio: "802.15.4"
inputs: [0, 1, 1, 0, 1, null]
instances: 2
crashes: 1
crashWindow: 100ms
runs: 2
