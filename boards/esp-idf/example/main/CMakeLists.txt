# main requires every component unless it names some, so any driver's header can be included.
idf_component_register(SRCS main.c)
