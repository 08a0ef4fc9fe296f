<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages for a fleet of mixed releases, from 2480 to 2484. -->
<messages>
  <message id="2480" abbrev="PeerRelease" name="Peer Release" category="Networking">
    <description>Whether a peer of the link runs release 0.1, which cannot say so itself. It is sent each second while
      that is so, and once when the peer has been upgraded.</description>
    <field abbrev="peer" name="Peer's Id" type="uint16_t"/>
    <field abbrev="is_first" name="It Runs Release 0.1" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>
</messages>
