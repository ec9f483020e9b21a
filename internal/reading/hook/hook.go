// Package hook lets dcop give package reading a function that is no part of its API.
package hook

// Open is dcop's open. Its type names dcop.Problem, which a package that dcop imports cannot.
var Open any
