"""The dissertation's integer program, in a linear form that HiGHS can solve."""
