"""A program that imports inktrace gets its own number of BLAS threads back."""

from threadpoolctl import threadpool_info, threadpool_limits

from inktrace._blas import one_blas_thread


def fewest_threads():
    return min(
        (each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"),
        default=None,
    )


def test_calls_that_overlap_leave_the_setting_as_it_was():
    with threadpool_limits(2, "blas"):
        before = fewest_threads()  # None for Apple's Accelerate, which has no such setting
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert fewest_threads() == (before and 1)
        second.__exit__(None, None, None)
        assert fewest_threads() == before
