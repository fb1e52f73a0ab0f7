<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.dqviz.dqviz</id>
  <name>dqviz</name>
  <summary>Inspect, simplify and solve dependency quantified Boolean formulas</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <description>
    <p>
      Shows the quantifier graph of a DQBF, steps through quantifier localization as in a
      debugger, solves the formula with checked certificates, and exports formulas and pictures.
      It also completes circuits with black boxes, and plays safety games.
    </p>
  </description>
  <launchable type="desktop-id">dqviz.desktop</launchable>
  <provides>
    <binary>dqviz</binary>
    <mediatype>text/x-dqdimacs</mediatype>
    <mediatype>text/x-dqcir</mediatype>
    <mediatype>text/x-dqbf</mediatype>
    <mediatype>application/x-dqviz-workspace</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
