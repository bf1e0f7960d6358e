DefaultMethod = None
