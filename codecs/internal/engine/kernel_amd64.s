//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// The AVX2 twins of kernel.go. A vector holds the cells of eight inputs.

// LOAD_HASHING sets up NEXT_HASH from the model in DI.
#define LOAD_HASHING \
	MOVQ Model_buckets(DI), R8; \
	MOVQ Model_shift(DI), CX; \
	MOVQ $const_inputSalt, R9; \
	MOVQ $const_spread, R10

// NEXT_HASH leaves the hash of context BX in AX and its two buckets in R12 and
// R13. SI holds the contexts and DX the running salt.
#define NEXT_HASH \
	ADDQ  R9, DX; \
	MOVQ  (SI)(BX*8), AX; \
	XORQ  DX, AX; \
	IMULQ R10, AX; \
	MOVQ  AX, R12; \
	SHRQ  CX, R12; \
	SHLQ  $6, R12; \
	MOVQ  R12, R13; \
	XORQ  $64, R13; \
	ADDQ  R8, R12; \
	ADDQ  R8, R13

// func prefetchBuckets(m *Model, contexts []uint64, salt uint64)
TEXT ·prefetchBuckets(SB), NOSPLIT, $0-40
	MOVQ m+0(FP), DI
	MOVQ contexts_base+8(FP), SI
	MOVQ salt+32(FP), DX
	LOAD_HASHING
	XORL BX, BX
	JMP  test

next:
	NEXT_HASH
	PREFETCHT0 (R12)
	PREFETCHT0 (R13)
	INCQ       BX

test:
	CMPQ BX, contexts_len+16(FP)
	JLT  next
	RET

// func Touch(p unsafe.Pointer)
TEXT ·Touch(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT0 (AX)
	RET

// func selectBuckets(m *Model, contexts []uint64, salt uint64)
// No branch or store address of its first loop waits for memory, so all its
// cache misses overlap.
TEXT ·selectBuckets(SB), NOSPLIT, $0-40
	CMPB ·useAVX2(SB), $0
	JEQ  generic
	MOVQ m+0(FP), DI
	MOVQ contexts_base+8(FP), SI
	MOVQ salt+32(FP), DX
	LOAD_HASHING
	XORL BX, BX

choose:
	NEXT_HASH
	SHRQ $8, AX
	ORL  $1, AX

	// Take the less used bucket, unless one has the check value.
	MOVL    4(R12), R11
	MOVL    4(R13), R14
	ANDL    $15, R11
	ANDL    $15, R14
	CMPL    R14, R11
	MOVQ    R12, R11
	CMOVQCS R13, R11
	CMPL    AX, (R13)
	CMOVQEQ R13, R11
	CMPL    AX, (R12)
	CMOVQEQ R12, R11
	MOVQ    R11, Model_read(DI)(BX*8)
	MOVQ    R11, Model_write(DI)(BX*8)
	MOVL    AX, Model_cells(DI)(BX*4)
	INCQ    BX
	CMPQ    BX, contexts_len+16(FP)
	JLT     choose
	XORL    CX, CX

	// Keep a bucket's cells on a hit, and empty them on a miss.
claim:
	MOVQ         Model_read(DI)(CX*8), R11
	VPBROADCASTD Model_cells(DI)(CX*4), Y0
	VPBROADCASTD (R11), Y1
	VPCMPEQD     Y0, Y1, Y1
	VPAND        (R11), Y1, Y2
	VPAND        32(R11), Y1, Y1
	VPBLENDD     $1, Y0, Y2, Y2
	VMOVDQU      Y2, (R11)
	VMOVDQU      Y1, 32(R11)
	INCQ         CX
	CMPQ         CX, BX
	JLT          claim
	VZEROUPPER
	RET

generic:
	JMP ·selectGeneric(SB)

// DOT and LEARN take the model in DI, the node in DX and the weight sets in R8,
// R9 and R10. They change AX, BX and Y0 to Y8.

#define LOAD_SETS \
	MOVQ Model_chosen(DI), R8; \
	MOVQ Model_chosen+8(DI), R9; \
	MOVQ Model_chosen+16(DI), R10; \
	MOVQ Model_weights(DI), BX; \
	LEAQ (BX)(R8*4), R8; \
	LEAQ (BX)(R9*4), R9; \
	LEAQ (BX)(R10*4), R10

// GATHER loads the cell of input BX+i into every lane of y.
#define GATHER(i, y) \
	MOVQ         (Model_read+8*i)(DI)(BX*8), AX; \
	VPBROADCASTD (AX)(DX*4), y

// WEIGH turns the cells in v into their shares of the sum. w is spare.
#define WEIGH(v, w) \
	VMOVDQU  v, Model_cells(DI)(BX*4); \
	VMOVDQU  (R8)(BX*4), w; \
	VPADDSW  (R9)(BX*4), w, w; \
	VPADDSW  (R10)(BX*4), w, w; \
	VPMADDWD w, v, v; \
	VPSRAD   $8, v, v

// DOT leaves the weighted sum in AX. Four inputs take half a vector.
#define DOT \
	XORL         BX, BX; \
	CMPQ         Model_width(DI), $4; \
	JNE          wideSum; \
	GATHER(0, X0); GATHER(1, X1); GATHER(2, X2); GATHER(3, X3); \
	VPBLENDD     $0x02, X1, X0, X0; \
	VPBLENDD     $0x08, X3, X2, X2; \
	VPBLENDD     $0x0C, X2, X0, X0; \
	WEIGH(X0, X1); \
	JMP          total; \
wideSum: \
	VPXOR        Y8, Y8, Y8; \
sum: \
	GATHER(0, Y0); GATHER(1, Y1); GATHER(2, Y2); GATHER(3, Y3); \
	GATHER(4, Y4); GATHER(5, Y5); GATHER(6, Y6); GATHER(7, Y7); \
	VPBLENDD     $0x02, Y1, Y0, Y0; \
	VPBLENDD     $0x08, Y3, Y2, Y2; \
	VPBLENDD     $0x20, Y5, Y4, Y4; \
	VPBLENDD     $0x80, Y7, Y6, Y6; \
	VPBLENDD     $0x0C, Y2, Y0, Y0; \
	VPBLENDD     $0xC0, Y6, Y4, Y4; \
	VPBLENDD     $0xF0, Y4, Y0, Y0; \
	WEIGH(Y0, Y1); \
	VPADDD       Y0, Y8, Y8; \
	ADDQ         $8, BX; \
	CMPQ         BX, Model_width(DI); \
	JLT          sum; \
	VEXTRACTI128 $1, Y8, X0; \
	VPADDD       X0, X8, X0; \
total: \
	VPSHUFD      $0x4E, X0, X1; \
	VPADDD       X1, X0, X0; \
	VPSHUFD      $0xB1, X0, X1; \
	VPADDD       X1, X0, X0; \
	VMOVD        X0, AX; \
	SARL         $10, AX

DATA masks<>+0(SB)/4, $0x0000000F // the count
DATA masks<>+4(SB)/4, $0x0000FFF0 // the estimate
DATA masks<>+8(SB)/4, $0x00008000 // its sign
GLOBL masks<>(SB), RODATA|NOPTR, $12

#define LOAD_MASKS \
	VPBROADCASTD masks<>+0(SB), Y12; \
	VPBROADCASTD masks<>+4(SB), Y13; \
	VPBROADCASTD masks<>+8(SB), Y14

// SCATTER stores lane j of x in the cell of input BX+i.
#define SCATTER(i, j, x) \
	MOVQ    (Model_write+8*i)(DI)(BX*8), AX; \
	VPEXTRD $j, x, (AX)(DX*4)

// NUDGE adds the steps in v to the weights of a set. w is spare.
#define NUDGE(set, v, w) \
	VPADDSW (set)(BX*4), v, w; \
	VMOVDQU w, (set)(BX*4)

// MOVE moves one vector's weights, and leaves its new cells in v0. Its arguments
// are the vector registers of those numbers, in either width.
#define MOVE(v0, v1, v2, v3, v4, v8, v9, v10, v11, v12, v13, v14) \
	VMOVDQU    Model_cells(DI)(BX*4), v0; \
	VPMULHRSW  v10, v0, v1; \
	NUDGE(R8, v1, v2); NUDGE(R9, v1, v2); NUDGE(R10, v1, v2); \
	VPAND      v12, v0, v3; /* counts */ \
	VPAND      v13, v0, v4; \
	VPSIGNW    v8, v4, v4; \
	VPXOR      v14, v4, v4; \
	VPSRLD     $9, v4, v4; /* bands */ \
	VPSLLD     $4, v4, v4; \
	VPOR       v3, v4, v4; \
	VPCMPEQD   v1, v1, v1; \
	VPXOR      v2, v2, v2; \
	VPGATHERDD v1, (SI)(v4*4), v2; \
	VPMINSD    Model_limits(DI)(BX*4), v11, v1; \
	VPCMPGTD   v3, v1, v1; \
	VPSRLD     $31, v1, v1; /* 1 where the count rises */ \
	VPMULLW    v9, v2, v2; \
	VPOR       v1, v2, v2; \
	VPADDSW    v2, v0, v0; \
	SCATTER(0, 0, X0); SCATTER(1, 1, X0); SCATTER(2, 2, X0); SCATTER(3, 3, X0)

// LEARN takes the bit in SI and its probability in AX, and changes SI, CX and
// Y9 to Y11 too. Y9 has the bit's sign in its low halves and the error in its
// high ones, Y10 the weights' step and Y11 the limit on counts.
#define LEARN \
	IMUL3L       $const_randomMultiplier, Model_random(DI), CX; \
	ADDL         $const_randomIncrement, CX; \
	MOVL         CX, Model_random(DI); \
	INCL         Model_ticks(DI); \
	LEAL         -1(SI)(SI*1), BX; \
	VMOVD        BX, X8; \
	VPBROADCASTW X8, Y8; \
	MOVL         CX, BX; \
	SHRL         $22, BX; \
	SHLL         $16, SI; \
	ADDL         BX, SI; \
	SUBL         AX, SI; \
	SARL         $10, SI; \
	VMOVD        SI, X9; \
	VPBROADCASTW X9, Y9; \
	VPBLENDW     $0x55, Y8, Y9, Y9; \
	IMULL        Model_rate(DI), SI; \
	ADDL         $2, SI; \
	SARL         $2, SI; \
	VMOVD        SI, X10; \
	VPBROADCASTW X10, Y10; \
	SHRL         $17, CX; \
	ANDL         $31, CX; \
	LEAQ         ·countLimit(SB), AX; \
	VPBROADCASTD (AX)(CX*4), Y11; \
	MOVQ         Model_steps(DI), SI; \
	XORL         BX, BX; \
	CMPQ         Model_width(DI), $4; \
	JNE          move; \
	MOVE(X0, X1, X2, X3, X4, X8, X9, X10, X11, X12, X13, X14); \
	JMP          moved; \
move: \
	MOVE(Y0, Y1, Y2, Y3, Y4, Y8, Y9, Y10, Y11, Y12, Y13, Y14); \
	VEXTRACTI128 $1, Y0, X1; \
	SCATTER(4, 0, X1); SCATTER(5, 1, X1); SCATTER(6, 2, X1); SCATTER(7, 3, X1); \
	ADDQ         $8, BX; \
	CMPQ         BX, Model_width(DI); \
	JLT          move; \
moved:

// func walk(m *Model, c *Coder, node int, inner uint32, path uint64) int
// R11 holds the coder, R12 the path, R13 the level's offset in the weights and
// R14 the next node.
TEXT ·walk(SB), NOSPLIT, $0-48
	CMPB  ·useAVX2(SB), $0
	JEQ   generic
	MOVQ  m+0(FP), DI
	MOVQ  c+8(FP), R11
	MOVQ  node+16(FP), DX
	MOVQ  path+32(FP), R12
	BSRQ  DX, CX
	SHLQ  CX, R12
	MOVQ  CX, R13
	IMULQ Model_stride(DI), R13
	LOAD_MASKS

decide:
	LOAD_SETS
	MOVBQZX Model_Shifts(DI)(DX*1), AX
	IMULQ   Model_stride(DI), AX
	LEAQ    (R13)(AX*4), AX
	LEAQ    (R8)(R13*4), R8
	LEAQ    (R9)(AX*4), R9
	LEAQ    (R10)(R13*4), R10
	DOT
	MOVL    $const_MaxLogit, BX
	CMPL    AX, BX
	CMOVLGT BX, AX
	NEGL    BX
	CMPL    AX, BX
	CMOVLLT BX, AX
	SUBL    BX, AX
	MOVQ    ·squashed(SB), BX
	MOVWLZX (BX)(AX*2), AX
	MOVL    AX, Model_p(DI)(DX*4)

	// CX is the coder's dividing point, and SI the bit.
	MOVQ  Coder_high(R11), CX
	SUBQ  Coder_low(R11), CX
	SHRQ  $16, CX
	IMULQ AX, CX
	ADDQ  Coder_low(R11), CX
	MOVQ  R12, SI
	SHRQ  $63, SI
	CMPQ  Coder_r(R11), $0
	JEQ   known
	XORL  SI, SI
	CMPQ  CX, Coder_value(R11)
	SETCC SI

known:
	LEAQ    (SI)(DX*2), R14
	LEAQ    1(CX), BX
	TESTL   SI, SI
	CMOVQEQ Coder_high(R11), CX
	CMOVQNE Coder_low(R11), BX
	MOVQ    CX, Coder_high(R11)
	MOVQ    BX, Coder_low(R11)
	LEARN
	MOVQ    R14, DX
	ADDQ    R12, R12
	ADDQ    Model_stride(DI), R13
	MOVL    Coder_high+4(R11), AX
	CMPL    AX, Coder_low+4(R11)
	JEQ     done
	MOVL    inner+24(FP), AX
	BTL     DX, AX
	JCS     decide

done:
	MOVQ DX, ret+40(FP)
	VZEROUPPER
	RET

generic:
	JMP ·walkGeneric(SB)
