#include "ui/window/application.h"

int main(int argc, char** argv)
{
    return firnlight::runDesktop(argc, argv);
}
