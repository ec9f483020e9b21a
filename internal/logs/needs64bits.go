//go:build 386 || arm || mips || mipsle

package logs

// Proto.Actor's registry indexes by int(hash), which with 32 bits is negative for half of all
// actors' names, and panics. Every package that runs actors imports this one, so the build stops here.
var _ int = "pcsyncbb needs a 64-bit GOARCH, such as amd64 or arm64"
