;; A module that does as it is told, for the SDK's unit tests. A submitted value is an order: one letter, with a number in
;; the tag. Every frame holds the time of its poll.
;; State: the counters 0 frames, 1 polls, 2 resumes, 3 restarted, 4 orders; at 20 the last order, at 21 whether a change
;; waits, and at 24 the deadline.
(module
  (memory (export "memory") 1)
  (global $stack (mut i32) (i32.const 16))
  (global (export "__data_end") i32 (i32.const 16))
  (global (export "__heap_base") i32 (i32.const 16))

  (func (export "abi_version") (param i32 i32) (result i32) (i32.const 1))
  (func (export "module_id") (param i32 i32) (result i32) (i32.const 0xff01))
  (func (export "state_size") (param i32 i32) (result i32) (i32.const 32))
  (func (export "read") (param i32 i32) (result i32) (i32.const -1))

  (func $count (param $at i32) (result i32)
    (i32.store (local.get $at) (i32.add (i32.load (local.get $at)) (i32.const 1)))
    (i32.const 0))
  (func $was (param $state i32) (param $order i32) (result i32)
    (i32.eq (i32.load8_u offset=20 (local.get $state)) (local.get $order)))
  (func $recurse (result i32) (i32.add (call $recurse) (i32.const 1)))

  (func (export "init") (param $state i32) (param $io i32) (result i32)
    (i64.store (local.get $state) (i64.const 0))
    (i32.store offset=8 (local.get $state) (i32.const 0))
    (i32.store offset=12 (local.get $state) (i32.load8_u offset=25 (local.get $io)))
    (i64.store offset=16 (local.get $state) (i64.const 0))
    (i64.store offset=24 (local.get $state) (i64.const -1))
    (i32.const 0))

  (func (export "resume") (param $state i32) (param i32) (result i32)
    (call $count (i32.add (local.get $state) (i32.const 8))))
  (func (export "receive") (param $state i32) (param i32) (result i32) (call $count (local.get $state)))

  ;; Any order makes a frame due after `number` microseconds.
  (func (export "submit") (param $state i32) (param $io i32) (result i32)
    (local $number i32)
    (local.set $number (i32.load offset=16 (local.get $io)))
    (drop (call $count (i32.add (local.get $state) (i32.const 16))))
    (i32.store8 offset=20 (local.get $state) (i32.load8_u offset=24 (local.get $io)))
    (i64.store offset=24 (local.get $state) (i64.add (i64.load (local.get $io)) (i64.extend_i32_u (local.get $number))))
    (if (call $was (local.get $state) (i32.const 0x55)) (then (unreachable))) ;; U
    (if (call $was (local.get $state) (i32.const 0x44)) (then (return (i32.div_u (i32.const 1) (local.get $number))))) ;; D
    (if (call $was (local.get $state) (i32.const 0x52)) (then (return (call $recurse)))) ;; R
    (if (call $was (local.get $state) (i32.const 0x4d)) (then (drop (i32.load (local.get $number))))) ;; M
    (i32.store8 offset=21 (local.get $state) (call $was (local.get $state) (i32.const 0x50))) ;; P: changed, and persist
    (i32.mul (i32.load8_u offset=21 (local.get $state)) (i32.const 3)))

  (func (export "poll") (param $state i32) (param $io i32) (result i32)
    (i64.store offset=24 (local.get $io) (i64.load (local.get $io)))
    (i32.store16 offset=12 (local.get $io) (i32.const 0xffff))
    (i32.store offset=8 (local.get $io)
      (select (i32.const 246) (i32.const 8) (call $was (local.get $state) (i32.const 0x4f)))) ;; O: one byte too many
    (if (i32.eqz (call $was (local.get $state) (i32.const 0x43))) ;; C: for ever
      (then (i64.store offset=24 (local.get $state) (i64.const -1))))
    (call $count (i32.add (local.get $state) (i32.const 4))))

  (func (export "next_deadline") (param $state i32) (param $io i32) (result i32)
    (i64.store (local.get $io) (i64.load offset=24 (local.get $state)))
    (call $was (local.get $state) (i32.const 0x5a))) ;; Z: may doze

  (func (export "next_change") (param $state i32) (param $io i32) (result i32)
    (i32.sub (i32.load8_u offset=21 (local.get $state)) (i32.const 1))
    (i32.store8 offset=21 (local.get $state) (i32.const 0)))

  (func (export "counter") (param $state i32) (param $io i32) (result i32)
    (i32.load (i32.add (local.get $state) (i32.shl (i32.load offset=16 (local.get $io)) (i32.const 2))))))
