// Gen prints the AVX2 twin of package lockstep's walk.go, phase for phase.
// "go generate ./codecs/internal/lockstep" runs it.
//
// Fields are named as in go_asm.h, which the compiler makes from the package's
// types, so moving a field needs no new assembly.
package main

import (
	"fmt"
	"os"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	text, err := generate()
	if err == nil {
		_, err = os.Stdout.Write(text)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

func generate() ([]byte, error) {
	g := &generator{Context: build.NewContext()}
	g.ConstraintExpr("!purego")
	g.Function("stepAVX2")
	g.Attributes(attr.NOSPLIT)
	g.SignatureExpr("func(m, c, lanes *byte, fresh, active uint32, k *byte) (deeper uint32)")
	g.step()
	file, err := g.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	return printer.NewGoAsm(printer.Config{Name: "gen"}).Print(file)
}

// A generator holds what lives through the whole step.
type generator struct {
	*build.Context
	m, k, table reg.Register // the Model, the constants, and the Model's table
	contexts    reg.GPVirtual
	labels      int

	// These are on the stack.
	coder, lanes   operand.Mem
	active, deeper operand.Mem // the lanes in this step, and in the next
}

// field returns a struct's field, by its name in go_asm.h.
func field(base reg.Register, name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: name}, Base: base}
}

func (g *generator) model(name string) operand.Mem    { return field(g.m, "Model_"+name) }
func (g *generator) constant(name string) operand.Mem { return field(g.k, "constants_"+name) }

// A lane gives the fields of the Lane at hand.
type lane func(name string) operand.Mem

// newLabel returns a label that no other place uses.
func (g *generator) newLabel(name string) string {
	g.labels++
	return fmt.Sprintf("%s%d", name, g.labels)
}

// load returns a new register with the eight bytes at from.
func (g *generator) load(from operand.Op) reg.GPVirtual {
	r := g.GP64()
	g.MOVQ(from, r)
	return r
}

// load32 is load for four bytes.
func (g *generator) load32(from operand.Op) reg.GPVirtual {
	r := g.GP64()
	g.MOVL(from, r.As32())
	return r
}

// vector is load for 32 bytes.
func (g *generator) vector(from operand.Op) reg.VecVirtual {
	v := g.YMM()
	g.VMOVDQU(from, v)
	return v
}

// eachLane emits a loop over a set of lanes, which is not empty. body also gets
// a register whose lowest bit that is set is the lane's.
func (g *generator) eachLane(name string, set operand.Mem, body func(l lane, left reg.GPVirtual)) {
	left, at, loop := g.load32(set), g.GP64(), g.newLabel(name)
	g.Label(loop)
	g.TZCNTL(left.As32(), at.As32())
	g.SHLQ(operand.U8(laneShift), at)
	g.ADDQ(g.lanes, at)
	body(func(name string) operand.Mem { return field(at, "Lane_"+name) }, left)
	g.BLSRL(left.As32(), left.As32())
	g.JNZ(operand.LabelRef(loop))
}

// eachContext emits body for every context, with a way out after each that may be the last.
func (g *generator) eachContext(body func(i int)) {
	done := g.newLabel("contextsDone")
	for i := range maxContexts {
		if i >= minContexts {
			g.CMPQ(g.contexts, operand.U8(i))
			g.JE(operand.LabelRef(done))
		}
		body(i)
	}
	g.Label(done)
}

// bucket returns the bucket whose offset in the table is at from.
func (g *generator) bucket(from operand.Mem) operand.Mem {
	return operand.Mem{Base: g.table, Index: g.load32(from), Scale: 1}
}

// row returns element n of the array at start, whose elements are 1<<shift bytes long.
func (g *generator) row(start operand.Mem, n operand.Op, shift int) operand.Mem {
	r := g.load32(n)
	g.SHLQ(operand.U8(shift), r)
	return start.Idx(r, 1)
}

// element is row for one of the Model's slices.
func (g *generator) element(slice string, n operand.Op, shift int) operand.Mem {
	r := g.load32(n)
	g.SHLQ(operand.U8(shift), r)
	g.ADDQ(g.model(slice), r)
	return operand.Mem{Base: r}
}
