<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- The array tracks of CHC-COMP, from a clone of its benchmarks beside this checkout. -->
<benchmark tool="bench.benchexec.chcsplit" timelimit="30 min" memlimit="30 GB" cpuCores="8">
  <rundefinition name="solve"/>
  <rundefinition name="race-only">
    <option name="--passes">none</option>
  </rundefinition>

  <propertyfile>../../../chc-comp25-benchmarks/properties/check-sat.prp</propertyfile>
  <tasks name="LIA-Lin-Arrays">
    <includesfile>../../../chc-comp25-benchmarks/LIA-Lin-Arrays.set</includesfile>
  </tasks>
  <tasks name="LIA-Arrays">
    <includesfile>../../../chc-comp25-benchmarks/LIA-Arrays.set</includesfile>
  </tasks>
  <tasks name="ADT-LIA-Arrays">
    <includesfile>../../../chc-comp25-benchmarks/ADT-LIA-Arrays.set</includesfile>
  </tasks>
</benchmark>
