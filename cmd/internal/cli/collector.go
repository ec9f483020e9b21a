package cli

import "runtime"

// ballast is how much more garbage a process with peers lets build up between collections, in bytes.
const ballast = 16 << 20

// spareCollector makes collections rarer until release is called. A process with one party keeps
// little, but every message leaves garbage. Go paces the collector by what is kept, and has no
// setting for a least heap. So this keeps a block that is never touched, and so is never resident.
func spareCollector() (release func()) {
	block := make([]byte, ballast)
	return func() { runtime.KeepAlive(block) }
}
