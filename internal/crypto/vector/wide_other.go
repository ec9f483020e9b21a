//go:build !amd64 || purego

package vector

var wide, avx2 = false, false

func xorWide(_, _, _ []byte)                { panic("unreachable") }
func fillWide([]byte, byte)                 { panic("unreachable") }
func combineWide(_, _, _, _ []byte)         { panic("unreachable") }
func dotWide(_, _, _ []byte)                { panic("unreachable") }
func shuffleWide(_, _, _ []byte, _ []piece) { panic("unreachable") }
func xorAVX2(_, _, _ []byte)                { panic("unreachable") }
func combineInAVX2(_, _, _, _ []byte)       { panic("unreachable") }
func shuffleAVX2(_, _, _ []byte, _ []piece) { panic("unreachable") }
