<?xml version="1.0" encoding="UTF-8"?>
<instance>
  <presentation name="café shifts" maximize="false" format="XCSP 2.1_FRODO"/>
  <agents nbAgents="3">
    <agent name="Zoé"/> <agent name="bar"/> <agent name="idle"/>
  </agents>
  <domains nbDomains="1">
    <domain name="hours" nbValues="3">1..2 4</domain>
  </domains>
  <variables nbVariables="3">
    <variable name="X" domain="hours" agent="Zoé"/>
    <variable name="Y" domain="hours" agent="bar"/>
    <variable name="Z" domain="hours" agent="bar"/>
  </variables>
  <relations nbRelations="2">
    <relation name="wish" arity="2" nbTuples="4" semantics="soft" defaultCost="7">0.5: 1 2|9 9|
      infinity: 2 1|2.25: 4 1</relation>
    <relation name="never" arity="1" nbTuples="1" semantics="conflicts">1</relation>
  </relations>
  <predicates nbPredicates="1">
    <predicate name="apart">
      <parameters>int A int B int gap</parameters>
      <expression><functional>ge(abs(sub(A,B)),gap)</functional></expression>
    </predicate>
  </predicates>
  <functions nbFunctions="1">
    <function name="late" return="int">
      <parameters>int A</parameters>
      <expression><functional>mul(A,10)</functional></expression>
    </function>
  </functions>
  <constraints nbConstraints="6">
    <constraint name="c1" arity="2" scope="X Y" reference="wish"/>
    <constraint name="c2" arity="1" scope="Z" reference="never"/>
    <constraint name="c3" arity="2" scope="X Z" reference="apart"><parameters>Z X 2</parameters></constraint>
    <constraint name="c4" arity="1" scope="Z" reference="late"><parameters>Z</parameters></constraint>
    <constraint name="c5" arity="3" scope="X Y Z" reference="global:allDifferent"><parameters>[X Y Z]</parameters></constraint>
    <constraint name="c6" arity="2" scope="X Y" reference="global:weightedSum">
      <parameters>[ {2 X} {-1 Y} ] <le/> 7</parameters>
    </constraint>
  </constraints>
</instance>
