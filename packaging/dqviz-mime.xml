<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-dqdimacs">
    <comment>Quantified Boolean formula in CNF</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.dqdimacs"/>
    <glob pattern="*.qdimacs"/>
    <glob pattern="*.dimacs"/>
  </mime-type>
  <mime-type type="text/x-dqcir">
    <comment>Quantified Boolean circuit</comment>
    <sub-class-of type="text/plain"/>
    <magic><match type="string" offset="0" value="#QCIR"/></magic>
    <glob pattern="*.dqcir"/>
    <glob pattern="*.qcir"/>
  </mime-type>
  <mime-type type="text/x-dqbf">
    <comment>Dependency quantified Boolean formula</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.dqbf"/>
  </mime-type>
  <mime-type type="application/x-dqviz-workspace">
    <comment>dqviz workspace</comment>
    <sub-class-of type="application/json"/>
    <glob pattern="*.dqviz"/>
  </mime-type>
</mime-info>
