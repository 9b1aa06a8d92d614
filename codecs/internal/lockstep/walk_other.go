//go:build !amd64 || purego

package lockstep

const accelerated = false

func walk(m *Model, c *Coder, lanes *Lanes, active uint32, k *constants) {
	walkPlain(m, c, lanes, active, k)
}
