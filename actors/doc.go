// Package actors solves a distributed constraint optimisation problem privately, on Proto.Actor.
// An [Algorithm] says how: by elimination, which is exact and needs a narrow graph; by annealing,
// which takes any graph and proves nothing; or, by default, with the branch and bound of PC-SyncBB
// (Tassa, Grinshpoun and Yanai, IJCAI 2019).
//
// [Solve] runs all parties in this process. [Party.Spawn] runs one, in the caller's actor system.
//
// # Security
//
// Parties follow the protocol (semi-honest), and at most Protocol.Threshold of them pool what
// they see. They then learn the public values, their own part of the answer, whether a solution was
// found and, unless the topology is hidden, who shares a constraint. Elimination and annealing open
// no comparison of costs. PC-SyncBB opens each one, and from those bits one party that picks its inputs
// to that end can read exact differences between others' costs. See docs/privacy.md for the full list.
// Solve is given the whole problem, so it keeps nothing from its caller.
package actors
