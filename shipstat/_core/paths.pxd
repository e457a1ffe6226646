from shipstat._core.loops cimport Loops


cdef const Loops *active_loops() except NULL
