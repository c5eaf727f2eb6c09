# Ten soil probes and tanks on LoRa, under the 1% duty cycle of EU868. Each reports four times a day, and sleeps in between.
schema: 1
name: Farm
protocol: hush
options:
  period: 6h
topology:
  nodes: [house, barn, well, tank, orchard, north-field, east-field, south-field, pasture, gate]
  positions:
    [
      [0, 0],
      [150, 80],
      [900, 300],
      [1700, 700],
      [-800, 600],
      [400, 1500],
      [2600, 200],
      [700, -1100],
      [-1500, -400],
      [1900, -1200],
    ]
range: 1500m
radio: lora-sf7
loss: 5%
authenticated: true
board: sx1262
battery: 7000mAh
valueBytes: 4
workload:
  reportEvery: 6h
duration: 30d
runs: 10
budget:
  ram: 32KiB
  batteryLife: 2y
  convergence: 30min
  airtime: 15min
  dutyCycle: 1%
