//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPREAD fills a register with one byte.
#define SPREAD(c, x) MOVL $((c)*0x01010101), AX; MOVL AX, x; PSHUFD $0, x, x

// KEEP stores the top bits of x as the next 16 bits of a set.
#define KEEP(x, set) PMOVMSKB x, AX; MOVW AX, set(DI)

// func classifyASCII(k *classes, b *[65]byte)
//
// A range of bytes is moved to the top of the signed ones by an addition, and
// then found by one comparison.
TEXT ·classifyASCII(SB), NOSPLIT, $0-16
	MOVQ k+0(FP), DI
	MOVQ b+8(FP), SI
	MOVQ $0, classes_inner(DI)
	MOVQ $0, classes_alone(DI)
	SPREAD(0x20, X7)
	SPREAD(0x7F-0x7A, X8)
	SPREAD(0x7F-26, X9)
	SPREAD(0x7F-0x39, X10)
	SPREAD(0x7F-10, X11)
	SPREAD(0x7F-0x0A, X12)
	SPREAD(0x7F-2, X13)
	SPREAD(0x0D, X14)
	MOVL $4, CX

sixteen:
	MOVOU 1(SI), X0
	KEEP(X0, classes_high)

	MOVOU   (SI), X1
	PCMPEQB X0, X1
	KEEP(X1, classes_repeats)

	MOVO    X0, X1
	POR     X7, X1
	PADDB   X8, X1
	PCMPGTB X9, X1
	KEEP(X1, classes_letters)

	MOVO    X0, X1
	PADDB   X10, X1
	PCMPGTB X11, X1
	KEEP(X1, classes_digits)

	MOVO    X0, X1
	PCMPEQB X7, X1
	KEEP(X1, classes_spaces)

	MOVO    X0, X2
	PADDB   X12, X2
	PCMPGTB X13, X2
	PCMPEQB X14, X0
	POR     X2, X1
	POR     X0, X1
	KEEP(X1, classes_blanks)

	ADDQ $16, SI
	ADDQ $2, DI
	DECL CX
	JNZ  sixteen
	RET
