<?xml version="1.0" encoding="utf-8"?>
<testsuites name="conjcheck" tests="132" failures="0" errors="0" skipped="0" time="97.1">
  <testsuite name="conjcheck" tests="132" failures="0" errors="0" skipped="0" time="97.1" timestamp="2026-12-20T03:38:25+00:00">
    <properties>
      <property name="seed" value="1" />
    </properties>
    <testcase classname="xxz" name="xxz.psi-2-and-3" time="1.54">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.psi-laurent" time="12.74">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-84.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.exchange" time="1.47">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-97.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.reflection" time="0.51">
      <system-out>Proved for 1 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-97.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.psi-reduction" time="1.29">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-98.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.bijection" time="0.38">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.domain-wall" time="0.69">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.configuration-figures" time="0.0">
      <system-out>Proved by evaluating every case.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.corner-counts" time="0.1">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.homogeneous-partition" time="0.6">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-96.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.ice-rule" time="0.0">
      <system-out>Proved by evaluating every case.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yang-baxter" time="0.1">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.boundary-yang-baxter" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-at-one" time="0.02">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-exchange" time="0.04">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-sign" time="0.02">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-inversion" time="0.02">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-at-q-bar" time="0.01">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-singlet-overlap" time="0.01">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.singlet-eigenvector" time="0.02">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.chi-double-singlet-overlap" time="0.02">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-2-and-3" time="0.04">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-symmetric" time="0.84">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.psi-half-specialised-degree" time="8.99">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-84.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-degree" time="8.37">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-83.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-sign-and-inversion" time="1.7">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-zeros" time="0.9">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-odd-zeros" time="1.62">
      <system-out>Proved for N = 3; no counterexample for N = 5, 7, 9; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-bc-symmetric" time="1.44">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-even-laurent" time="7.55">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-83.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.s-from-z-steps" time="10.39">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-68.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-overlap" time="2.17">
      <system-out>Proved for 0 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.half-degree-factors-down" time="5.17">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-90.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.half-degree-factors-up" time="5.45">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-86.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.half-degree-arithmetic" time="0.01">
      <system-out>Proved for 4 ≤ N ≤ 20.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.psi-sign" time="1.15">
      <system-out>Proved for 1 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-97.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-odd-zeros-steps" time="0.36">
      <system-out>Proved for n = 1; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-degree-steps" time="4.42">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-85.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-reduction-root-steps" time="1.07">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-reduction-pair-steps" time="0.79">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.z-reduction-pair" time="0.19">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.uniqueness-nodes" time="2.35">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.x-bc-symmetric" time="0.29">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-100.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-reduction-root.as-printed" time="3.8">
      <system-out>Counterexample at N = 4, as expected; none at N = 2, 3.
inputs: N = 4, w = (1, 3), s = 2, beta = 2
relation: equal at conjcheck/xxz/claims/generalised_sum_reductions.py:33, i = 1
left: -512737627249/5308416
right: -4228250625/65536
holds at: N = 2, 3
certified: yes</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-reduction-root" time="0.98">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-reduction-pair" time="1.01">
      <system-out>Proved for N = 4; no counterexample to N = 8; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.uniqueness" time="0.61">
      <system-out>Proved for 0 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-95.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.little-psi-4" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-sums" time="0.08">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.s-from-z" time="6.32">
      <system-out>Proved for 0 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-68.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.halves" time="0.01">
      <system-out>Proved for 0 ≤ N ≤ 20.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.residues" time="1.03">
      <system-out>Proved for 2 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-96.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.homogeneous-limit" time="6.02">
      <system-out>Proved for 1 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-71.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.simple-component" time="0.99">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.sum-integral" time="0.87">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.sum-shift" time="0.21">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.sum-at-zero" time="0.01">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.main-theorem" time="0.3">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.eigenvector-sum" time="0.6">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.tsasm-integral" time="0.05">
      <system-out>Proved for 0 ≤ N ≤ 10.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.generating-function-shift" time="0.17">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.supersymmetric-sum" time="0.01">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.partition-term-by-term" time="2.53">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.weights-of-r-and-k" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.weights-of-r-and-k.as-printed" time="0.15">
      <system-out>Counterexample at z_j = 1, z_k = 2, q = 2, as expected.
inputs: z_j = 1, z_k = 2, q = 2
relation: equal at conjcheck/xxz/claims/operator_proofs.py:79
component: column ↑↑, row ↑↑
left: 15/4
right: 0
certified: yes</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.row-operator" time="2.99">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-97.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.rm-one-factor" time="2.88">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-101.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.rm-two-factors" time="3.16">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-99.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-overlaps" time="0.3">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.rm-exchange" time="1.94">
      <system-out>Proved for n = 1; no counterexample to n = 4; chance of a false pass below 1e-85.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-symmetric" time="0.76">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-inversion" time="0.6">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-even" time="0.64">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-rescaled-overlaps" time="0.04">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yy-bc-symmetric" time="0.82">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yy-even-laurent" time="4.32">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-81.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-by-partition-functions" time="0.66">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.four-site-operator" time="1.0">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.four-site-overlap" time="0.14">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.m-split" time="0.86">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-86.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.phi-pair" time="0.62">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-symmetric-steps" time="2.24">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-90.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.om-exchange" time="21.85">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-84.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-inversion-steps" time="0.78">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-even-steps" time="0.33">
      <system-out>Proved for n = 1; no counterexample to n = 4; chance of a false pass below 1e-86.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-degree" time="4.61">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-83.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yy-reduction-root.as-printed" time="2.73">
      <system-out>Counterexample at n = 2, as expected; none at n = 1.
inputs: n = 2, w = (1, 1), s = 2, t = 1, b = 1
relation: equal at conjcheck/xxz/claims/overlap_reductions.py:34, i = 1
left: -446265625/16384
right: 23765625/4096
holds at: n = 1
certified: yes</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yy-reduction-root" time="0.45">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.yy-reduction-pair" time="0.38">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.y-equals-overlap" time="1.02">
      <system-out>Proved for 0 ≤ N ≤ 5; no counterexample to N = 8; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.m-by-columns" time="0.28">
      <system-out>Proved for n = 1; no counterexample to n = 4; chance of a false pass below 1e-86.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.phi-root" time="0.39">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-94.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.overlap-reduction-root" time="0.39">
      <system-out>Proved for n = 2; no counterexample to n = 4; chance of a false pass below 1e-92.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-partition-functions" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.generating-function-from-partition" time="0.31">
      <system-out>Proved for 0 ≤ N ≤ 6; no counterexample to N = 8; chance of a false pass below 1e-98.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.partition-by-operators" time="1.63">
      <system-out>Proved for n = 1, 2; no counterexample to n = 4; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.eigenvector" time="0.78">
      <system-out>Proved for 1 ≤ N ≤ 7; no counterexample to N = 8; chance of a false pass below 1e-106.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.magnetisation" time="1.79">
      <system-out>Proved for 1 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-104.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.lowest-in-sector" time="0.93">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.supersymmetric-ground-state" time="0.39">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.ground-state" time="1.69">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.quantum-group-invariance" time="8.93">
      <system-out>Proved for 1 ≤ N ≤ 3; no counterexample to N = 8; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-x.as-printed" time="0.13">
      <system-out>Counterexample at N = 2, w1 = 1, s = 2, beta = 2, as expected.
inputs: N = 2, w1 = 1, s = 2, beta = 2
relation: equal at conjcheck/xxz/claims/theorem_proofs.py:29
component: sides 1 and 2
left: 1
right: 17/4
certified: yes</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-x" time="0.03">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.parameter-match" time="0.26">
      <system-out>Proved for 2 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.sum-from-y" time="5.66">
      <system-out>Proved for 0 ≤ N ≤ 4; no counterexample to N = 8; chance of a false pass below 1e-68.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.main-theorem-steps" time="0.49">
      <system-out>Proved for 0 ≤ N ≤ 5; no counterexample to N = 8; chance of a false pass below 1e-93.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.parameter-change" time="0.04">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.diamond" time="0.04">
      <system-out>Proved for 0 ≤ N ≤ 20.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.first-generating-functions" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.mu-nu-bounds" time="0.14">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.generating-function-parity" time="0.24">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.tsasm-counts" time="0.05">
      <system-out>Proved for 0 ≤ N ≤ 18.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.tsasm-symmetries" time="0.61">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.no-even-order" time="0.01">
      <system-out>Proved for 1 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.order-seven" time="0.0">
      <system-out>Proved by evaluating every case.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.medians" time="0.57">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.triangular-array" time="0.19">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.array-figures" time="0.01">
      <system-out>Proved by evaluating every case.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.column-counts" time="0.46">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.column-bound-sum" time="0.02">
      <system-out>Proved for 0 ≤ N ≤ 20.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.diamond-extremal" time="0.03">
      <system-out>Proved for 0 ≤ N ≤ 20.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.empty-diagonals" time="0.05">
      <system-out>Proved for k = 0, 1.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.generating-function-degrees" time="0.02">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.generating-function-term-by-term" time="0.12">
      <system-out>Proved for 0 ≤ N ≤ 8.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.six-vertex-yang-baxter" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.six-vertex-boundary-yang-baxter" time="0.07">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.nu-exchange" time="0.1">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.nu-inversion" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.sign-conjugations" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.root-identities" time="0.04">
      <system-out>Proved symbolically.</system-out>
    </testcase>
    <testcase classname="xxz" name="xxz.pair-identities" time="0.05">
      <system-out>Proved symbolically.</system-out>
    </testcase>
  </testsuite>
</testsuites>
