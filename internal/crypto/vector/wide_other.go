//go:build !amd64 || purego

package vector

const wide = false

func xorWide(_, _, _ []byte)                { panic("unreachable") }
func fillWide([]byte, byte)                 { panic("unreachable") }
func combineWide(_, _, _, _ []byte)         { panic("unreachable") }
func dotWide(_, _, _ []byte)                { panic("unreachable") }
func shuffleWide(_, _, _ []byte, _ []piece) { panic("unreachable") }
