"""What can go wrong with a kernel."""


class UnsupportedPTX(NotImplementedError):
    """The PTX holds something that the runner does not know."""


class LaunchError(ValueError):
    """Real hardware would refuse the launch."""


class KernelFault(RuntimeError):
    """The kernel did something that crashes, or is undefined, on real hardware."""


class Deadlock(KernelFault):
    """The kernel would never finish."""
