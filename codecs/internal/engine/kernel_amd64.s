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

// func selectBuckets(m *Model, contexts []uint64, salt uint64)
// It has no branch that waits for memory, so all its cache misses overlap.
TEXT ·selectBuckets(SB), NOSPLIT, $0-40
	CMPB ·useAVX2(SB), $0
	JEQ  generic
	MOVQ m+0(FP), DI
	MOVQ contexts_base+8(FP), SI
	MOVQ salt+32(FP), DX
	LOAD_HASHING
	XORL BX, BX
	JMP  test

next:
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
	INCQ    BX

	// Keep the bucket's cells on a hit, and empty them on a miss.
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	VPBROADCASTD (R11), Y1
	VPCMPEQD     Y0, Y1, Y1
	VPAND        (R11), Y1, Y2
	VPAND        32(R11), Y1, Y1
	VPBLENDD     $1, Y0, Y2, Y2
	VMOVDQU      Y2, (R11)
	VMOVDQU      Y1, 32(R11)

test:
	CMPQ BX, contexts_len+16(FP)
	JLT  next
	VZEROUPPER
	RET

generic:
	JMP ·selectGeneric(SB)

// GATHER loads the cell at offset DX of input BX+i into every lane of y.
#define GATHER(i, y) \
	MOVQ         (Model_read+8*i)(DI)(BX*8), AX; \
	VPBROADCASTD (AX)(DX*4), y

// func dot(m *Model) int32
TEXT ·dot(SB), NOSPLIT, $0-12
	CMPB  ·useAVX2(SB), $0
	JEQ   generic
	MOVQ  m+0(FP), DI
	MOVQ  Model_node(DI), DX
	MOVQ  Model_chosen(DI), R8
	MOVQ  Model_chosen+8(DI), R9
	MOVQ  Model_chosen+16(DI), R10
	XORL  BX, BX
	VPXOR Y8, Y8, Y8

next:
	GATHER(0, Y0)
	GATHER(1, Y1)
	GATHER(2, Y2)
	GATHER(3, Y3)
	GATHER(4, Y4)
	GATHER(5, Y5)
	GATHER(6, Y6)
	GATHER(7, Y7)
	VPBLENDD $0x02, Y1, Y0, Y0
	VPBLENDD $0x08, Y3, Y2, Y2
	VPBLENDD $0x20, Y5, Y4, Y4
	VPBLENDD $0x80, Y7, Y6, Y6
	VPBLENDD $0x0C, Y2, Y0, Y0
	VPBLENDD $0xC0, Y6, Y4, Y4
	VPBLENDD $0xF0, Y4, Y0, Y0
	VMOVDQU  Y0, Model_cells(DI)(BX*4)
	VMOVDQU  (R8)(BX*4), Y1
	VPADDW   (R9)(BX*4), Y1, Y1
	VPADDW   (R10)(BX*4), Y1, Y1
	VPMADDWD Y1, Y0, Y0
	VPSRAD   $8, Y0, Y0
	VPADDD   Y0, Y8, Y8
	ADDQ     $8, BX
	CMPQ     BX, Model_width(DI)
	JLT      next

	VEXTRACTI128 $1, Y8, X0
	VPADDD       X0, X8, X0
	VPSHUFD      $0x4E, X0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0xB1, X0, X1
	VPADDD       X1, X0, X0
	VMOVD        X0, AX
	SARL         $10, AX
	MOVL         AX, ret+8(FP)
	VZEROUPPER
	RET

generic:
	JMP ·dotGeneric(SB)

DATA masks<>+0(SB)/4, $0x0000000F // the count
DATA masks<>+4(SB)/4, $0x0000FFF0 // the estimate
DATA masks<>+8(SB)/4, $0x00008000 // its sign
GLOBL masks<>(SB), RODATA|NOPTR, $12

// SCATTER stores lane j of x in the cell at offset DX of input BX+i.
#define SCATTER(i, j, x) \
	MOVQ    (Model_write+8*i)(DI)(BX*8), AX; \
	VPEXTRD $j, x, (AX)(DX*4)

// NUDGE adds the steps in Y1 to eight weights of a set.
#define NUDGE(set) \
	VPADDSW (set)(BX*4), Y1, Y2; \
	VMOVDQU Y2, (set)(BX*4)

// func learn(m *Model, sign, err, step, limit int32)
TEXT ·learn(SB), NOSPLIT, $0-24
	CMPB ·useAVX2(SB), $0
	JEQ  generic
	MOVQ m+0(FP), DI
	MOVQ Model_node(DI), DX
	MOVQ Model_steps(DI), SI
	MOVQ Model_chosen(DI), R8
	MOVQ Model_chosen+8(DI), R9
	MOVQ Model_chosen+16(DI), R10

	VBROADCASTSS sign+8(FP), Y8
	MOVL         err+12(FP), AX
	SHLL         $16, AX
	VMOVD        AX, X9
	VPBROADCASTD X9, Y9
	VPBLENDW     $0x55, Y8, Y9, Y9 // sign in the low halves, err in the high
	MOVL         step+16(FP), AX
	VMOVD        AX, X10
	VPBROADCASTW X10, Y10
	VBROADCASTSS limit+20(FP), Y11
	VPBROADCASTD masks<>+0(SB), Y12
	VPBROADCASTD masks<>+4(SB), Y13
	VPBROADCASTD masks<>+8(SB), Y14
	XORL         BX, BX

next:
	VMOVDQU   Model_cells(DI)(BX*4), Y0
	VPMULHRSW Y10, Y0, Y1
	NUDGE(R8)
	NUDGE(R9)
	NUDGE(R10)

	VPAND      Y12, Y0, Y3 // counts
	VPAND      Y13, Y0, Y4
	VPSIGNW    Y8, Y4, Y4
	VPXOR      Y14, Y4, Y4
	VPSRLD     $9, Y4, Y4  // bands
	VPSLLD     $4, Y4, Y4
	VPOR       Y3, Y4, Y4
	VPCMPEQD   Y5, Y5, Y5
	VPXOR      Y6, Y6, Y6
	VPGATHERDD Y5, (SI)(Y4*4), Y6
	VPMINSD    Model_limits(DI)(BX*4), Y11, Y7
	VPCMPGTD   Y3, Y7, Y7
	VPSRLD     $31, Y7, Y7 // 1 where the count rises
	VPMULLW    Y9, Y6, Y6
	VPOR       Y7, Y6, Y6
	VPADDSW    Y6, Y0, Y0

	VEXTRACTI128 $1, Y0, X1
	SCATTER(0, 0, X0)
	SCATTER(1, 1, X0)
	SCATTER(2, 2, X0)
	SCATTER(3, 3, X0)
	SCATTER(4, 0, X1)
	SCATTER(5, 1, X1)
	SCATTER(6, 2, X1)
	SCATTER(7, 3, X1)
	ADDQ         $8, BX
	CMPQ         BX, Model_width(DI)
	JLT          next
	VZEROUPPER
	RET

generic:
	JMP ·learnGeneric(SB)
