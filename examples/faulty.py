"""A wrong solution: it forgets the modulus."""

from solution import loss, main

main(loss)
