# Three linked Otters and their shore station in the invented fjord. A scenario may give them other places to start.

[World]
Chart      = fjord
Wind       = -2, 1
GNSS Noise = 0.5

[Radio]
Rate   = 250000
Delay  = 0.05
Jitter = 0.05
Loss   = 5

[Vessel ntnu-otter-01]
Start = -1170, 440

[Vessel ntnu-otter-02]
Start = -1170, 480

[Vessel ntnu-otter-03]
Start = -1170, 520

[Vessel lutra-shore]
Start = -1340, 500

# Each boat has a link to the shore, and to each other boat.
[Set boats Link Peer lutra-shore]
Address = lutra-shore

[Set all Link Peer ntnu-otter-01]
Role = vessel

[Set all Link Peer ntnu-otter-02]
Role = vessel

[Set all Link Peer ntnu-otter-03]
Role = vessel

[Set ntnu-otter-01 Link Peer ntnu-otter-02]
Address = ntnu-otter-02

[Set ntnu-otter-02 Link Peer ntnu-otter-03]
Address = ntnu-otter-03

[Set ntnu-otter-03 Link Peer ntnu-otter-01]
Address = ntnu-otter-01
