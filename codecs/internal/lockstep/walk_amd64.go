//go:build !purego

package lockstep

import "golang.org/x/sys/cpu"

//go:generate go run -C gen .

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

func walk(m *Model, c *Coder, lanes *Lanes, active uint32, k *constants) {
	if accelerated {
		walkAVX2(m, c, lanes, active, k)
	} else {
		walkPlain(m, c, lanes, active, k)
	}
}

//go:noescape
func walkAVX2(m *Model, c *Coder, lanes *Lanes, active uint32, k *constants)
