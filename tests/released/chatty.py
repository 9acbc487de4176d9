from solvers import register
@register("chatty")
def chatty(instance):
    print("hello"); return range(len(instance))
